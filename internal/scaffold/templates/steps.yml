<%- define "settings" %>
<%- if .Variables %>

# These decide where the token goes and what code sees it. Never take them from repository
# variables, which anyone with write access can change with no review.
env:
<%- range .Variables %>
  <% .Variable %>: "<% index $.Values .Flag %>"
<%- end %>
<%- end %>
<%- end %>

<%- define "require" %>
<%- if not .Sandbox %>
      - name: Check the Braze settings
        env:
          HAS_TOKEN: ${{ secrets.SCIM_SYNC_TOKEN != '' }}
        run: |
          if [ -z "$BRAZE_URL" ] || [ -z "$BRAZE_ORIGIN" ]; then
            echo "::error::Fill in BRAZE_URL and BRAZE_ORIGIN in the workflows: scim-sync init --update --dir '<% .Dir %>' --url URL --origin ORIGIN"
            exit 1
          fi
          if [ "$HAS_TOKEN" != true ]; then
            echo "::error::Not set: the secret SCIM_SYNC_TOKEN in this job's environment. See this repository's Settings."
            exit 1
          fi
<%- end %>
<%- end %>

<%- define "tool" %>
<%- if not .Sandbox %>
      - name: Check where scim-sync comes from
        run: |
          if [[ -z $TOOL_REPOSITORY || ! $TOOL_COMMIT =~ ^[0-9a-f]{40}$ ]]; then
            echo "::error::Fill in TOOL_REPOSITORY and TOOL_COMMIT, a full commit hash, in the workflows: scim-sync init --update --dir '<% .Dir %>' --repository OWNER/NAME --ref COMMIT"
            exit 1
          fi
<%- end %>
      - name: Check out scim-sync
        uses: actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0
        with:
<%- if .Sandbox %>
          ref: refs/heads/main
<%- else %>
          repository: ${{ env.TOOL_REPOSITORY }}
          ref: ${{ env.TOOL_COMMIT }}
          token: ${{ secrets.SCIM_SYNC_REPOSITORY_TOKEN || github.token }}
<%- end %>
          path: tool
          persist-credentials: false
<%- if not .Sandbox %>
      # GitHub only warns of an input that an action lacks, so an old one would apply without review.
      - name: Check that scim-sync is new enough
        run: |
          if ! grep -q '^  reviewed:' tool/action.yml; then
            echo "::error::TOOL_COMMIT is older than these workflows. Pin a newer one: scim-sync init --update --dir '<% .Dir %>' --ref COMMIT"
            exit 1
          fi
<%- end %>
<%- end %>

<%- define "checkout" %>
<%- template "tool" . %>
      - name: Check out the newest main, with its history
        uses: actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0
        with:
          ref: refs/heads/main
          path: files
          fetch-depth: 0
<%- end %>

<%- define "merge" %>
      - name: Merge the pull request, as data
        working-directory: files
        env:
          NUMBER: ${{ github.event.pull_request.number }}
          HEAD_SHA: ${{ github.event.pull_request.head.sha }}
          GIT_LFS_SKIP_SMUDGE: "1"
        run: |
          git fetch --no-tags --no-recurse-submodules origin "refs/pull/$NUMBER/head"
          # A conflict is left for scim-sync to report.
          git -c user.name=scim-sync -c user.email=scim-sync@invalid merge --no-ff --no-commit "$HEAD_SHA" >/dev/null ||
            [ -n "$(git ls-files --unmerged)" ]
<%- end %>

<%- define "applied" %>
      - name: Find the last commit that was applied in full
        id: applied
        working-directory: files
        run: |
          if git show-ref --quiet --verify refs/tags/scim-sync/applied<% .Suffix %>; then
            echo "ref=refs/tags/scim-sync/applied<% .Suffix %>" >>"$GITHUB_OUTPUT"
          fi
<%- end %>

<%- define "journal" %>
      # The branch is never checked out, so nothing on it can run, and never forced, so no line is lost.
      - name: Add to the journal
        if: ${{ always() && steps.saved.outputs.exists == 'true' }}
        working-directory: files
        env:
          BRANCH: refs/heads/scim-sync/journal<% .Suffix %>
          GIT_INDEX_FILE: ${{ runner.temp }}/journal.index
        run: |
          [ -s "$RUNNER_TEMP/journal.jsonl" ] || exit 0
          commit=
          for pause in 0 0 1 2 4 8; do
            sleep "$pause"
            parent=()
            git read-tree --empty
            if git fetch --quiet --no-tags origin "$BRANCH" 2>/dev/null; then
              tip=$(git rev-parse FETCH_HEAD)
              # A push can arrive although its reply is lost.
              if [ -n "$commit" ] && git merge-base --is-ancestor "$commit" "$tip"; then exit 0; fi
              parent=(-p "$tip")
              git read-tree "$tip"
            fi
            : >"$RUNNER_TEMP/earlier.jsonl"
            if old=$(git rev-parse --quiet --verify :journal.jsonl); then
              git cat-file blob "$old" >"$RUNNER_TEMP/earlier.jsonl"
            fi
            blob=$(awk 1 "$RUNNER_TEMP/earlier.jsonl" "$RUNNER_TEMP/journal.jsonl" | git hash-object -w --stdin)
            git update-index --add --cacheinfo "100644,$blob,journal.jsonl"
            commit=$(git -c user.name=scim-sync -c user.email=scim-sync@invalid commit-tree "${parent[@]}" \
              -m "Record run $GITHUB_RUN_ID, attempt $GITHUB_RUN_ATTEMPT" "$(git write-tree)")
            if git push --quiet origin "$commit:$BRANCH"; then exit 0; fi
          done
          echo "::error::Cannot push to $BRANCH. Let this workflow push to it, and add this run's line from the artifact's journal.jsonl."
          exit 1
<%- end %>

<%- define "failure" %>
    runs-on: "<% .Runner %>"
    timeout-minutes: 5
    permissions:
      issues: write
    steps:
      # scim-sync may never have started, so this does without it. It closes the issue when it next works.
      - name: Open an issue, unless one is open
        env:
          GITHUB_TOKEN: ${{ github.token }}
          MARKER: "scim-sync:<% .Kind %>-failure dir=<% .MarkerDir %>"
          TITLE: The scheduled scim-sync <% .Kind %> is failing
        run: |
          issues() {
            curl --disable --fail --silent --show-error --max-time 30 --header "Authorization: Bearer $GITHUB_TOKEN" \
              --url "$GITHUB_API_URL/repos/$GITHUB_REPOSITORY/issues$1" "${@:2}"
          }
          # If the list cannot be read, a second issue is better than none.
          open=$(issues '?state=open&creator=github-actions%5Bbot%5D&per_page=100' --retry 2) || open=
          if [[ $open == *"$MARKER "* ]]; then exit 0; fi
          link=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/actions/runs/$GITHUB_RUN_ID
          printf '{"title": "%s", "body": "<!-- %s -->\\nThe run did not succeed. [Its log](%s) says why."}' "$TITLE" "$MARKER" "$link" |
            issues '' --header 'Content-Type: application/json' --data-binary @- --output /dev/null
<%- end %>

<%- define "where" %>
          working-directory: files
          dir: "<% .Dir %>"
<%- if not .Sandbox %>
          archive: ${{ env.TOOL_ARCHIVE }}
          sha256: ${{ env.TOOL_SHA256 }}
<%- end %>
<%- end %>

<%- define "braze" %>
<%- template "where" . %>
<%- if .Sandbox %>
          sandbox: ${{ runner.temp }}/sandbox.yaml
<%- else %>
          url: ${{ env.BRAZE_URL }}
          origin: ${{ env.BRAZE_ORIGIN }}
          token: ${{ secrets.SCIM_SYNC_TOKEN }}
<%- end %>
<%- end %>
