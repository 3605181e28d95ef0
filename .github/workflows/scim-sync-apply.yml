# Applies everything since the tag scim-sync/applied, and moves the tag only after full success,
# so a failed or skipped run is made up by the next. It always takes the newest main, so
# re-running an old run never applies an old commit.
name: scim-sync apply

on:
  push:
    branches: [main]
  schedule:
    - cron: "17 0 * * *" # grants expire at midnight UTC
  workflow_dispatch:
    inputs:
      revert-drift:
        description: Read every user, and undo all changes made in Braze
        type: boolean
        default: false
      max-deletes:
        description: Allow this many deletions, in place of maxDeletes
        type: string
        default: ""

permissions: {}

concurrency:
  group: scim-sync-apply
  cancel-in-progress: false

jobs:
  apply:
    if: github.ref == 'refs/heads/main'
    runs-on: "ubuntu-latest"
    timeout-minutes: 60
    environment: braze-apply
    permissions:
      contents: write # for the tag and the journal
      issues: write # to report a scheduled run that fails
      pull-requests: write
    steps:
      - name: Check out scim-sync
        uses: actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0
        with:
          ref: refs/heads/main
          path: tool
          persist-credentials: false
      - name: Check out the newest main, with its history
        uses: actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0
        with:
          ref: refs/heads/main
          path: files
          fetch-depth: 0
      - name: Find the last commit that was applied in full
        id: applied
        working-directory: files
        run: |
          if git show-ref --quiet --verify refs/tags/scim-sync/applied; then
            echo "ref=refs/tags/scim-sync/applied" >>"$GITHUB_OUTPUT"
          fi
      - name: Plan
        uses: ./tool
        with:
          command: plan
          since: ${{ steps.applied.outputs.ref }}
          everyone: ${{ inputs.revert-drift }}
          max-deletes: ${{ inputs.max-deletes }}
          plan-file: ${{ runner.temp }}/plan.json
          working-directory: files
          dir: "examples/users"
          sandbox: ${{ runner.temp }}/sandbox.yaml
      # A plan with a user who could not be read fails, but is saved for everyone else.
      - name: Look for the saved plan
        id: saved
        if: ${{ !cancelled() }}
        run: |
          if [ -f "$RUNNER_TEMP/plan.json" ]; then
            echo "exists=true" >>"$GITHUB_OUTPUT"
          fi
      - name: Apply the saved plan
        if: ${{ !cancelled() && steps.saved.outputs.exists == 'true' }}
        uses: ./tool
        with:
          command: apply
          plan-file: ${{ runner.temp }}/plan.json
          journal: ${{ runner.temp }}/journal.jsonl
          result-file: ${{ runner.temp }}/result.json
          working-directory: files
          dir: "examples/users"
          sandbox: ${{ runner.temp }}/sandbox.yaml
      # The branch is never checked out, so nothing on it can run, and never forced, so no line is lost.
      - name: Add to the journal
        if: ${{ always() && steps.saved.outputs.exists == 'true' }}
        working-directory: files
        env:
          BRANCH: refs/heads/scim-sync/journal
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
      - name: Move the tag
        working-directory: files
        run: git push --force origin HEAD:refs/tags/scim-sync/applied
      - name: Keep the plan and the result
        if: ${{ always() && steps.saved.outputs.exists == 'true' }}
        continue-on-error: true # GitHub Enterprise Server refuses this version, and Braze is changed by now
        uses: actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0
        with:
          name: scim-sync-apply-${{ github.run_attempt }}
          path: |
            ${{ runner.temp }}/plan.json
            ${{ runner.temp }}/result.json
            ${{ runner.temp }}/journal.jsonl

  report-apply-failure:
    needs: [apply]
    if: always() && github.event_name == 'schedule' && needs.apply.result != 'success'
    runs-on: "ubuntu-latest"
    timeout-minutes: 5
    permissions:
      issues: write
    steps:
      # scim-sync may never have started, so this does without it. It closes the issue when it next works.
      - name: Open an issue, unless one is open
        env:
          GITHUB_TOKEN: ${{ github.token }}
          MARKER: "scim-sync:apply-failure dir=examples%2Fusers"
          TITLE: The scheduled scim-sync apply is failing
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
