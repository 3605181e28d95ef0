# Written by scim-sync init. With --update it keeps env, runs-on and pinned actions. Fingerprint: 280a4e52f623b5a0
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

# These decide where the token goes and what code sees it. Never take them from repository
# variables, which anyone with write access can change with no review.
env:
  BRAZE_URL: ""
  BRAZE_ORIGIN: ""
  TOOL_REPOSITORY: ""
  TOOL_COMMIT: ""
  TOOL_ARCHIVE: ""
  TOOL_SHA256: ""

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
      - name: Check the Braze settings
        env:
          HAS_TOKEN: ${{ secrets.SCIM_SYNC_TOKEN != '' }}
        run: |
          if [ -z "$BRAZE_URL" ] || [ -z "$BRAZE_ORIGIN" ]; then
            echo "::error::Fill in BRAZE_URL and BRAZE_ORIGIN in the workflows: scim-sync init --update --dir 'users' --url URL --origin ORIGIN"
            exit 1
          fi
          if [ "$HAS_TOKEN" != true ]; then
            echo "::error::Not set: the secret SCIM_SYNC_TOKEN in this job's environment. See this repository's Settings."
            exit 1
          fi
      - name: Check where scim-sync comes from
        run: |
          if [[ -z $TOOL_REPOSITORY || ! $TOOL_COMMIT =~ ^[0-9a-f]{40}$ ]]; then
            echo "::error::Fill in TOOL_REPOSITORY and TOOL_COMMIT, a full commit hash, in the workflows: scim-sync init --update --dir 'users' --repository OWNER/NAME --ref COMMIT"
            exit 1
          fi
      - name: Check out scim-sync
        uses: actions/checkout@v6
        with:
          repository: ${{ env.TOOL_REPOSITORY }}
          ref: ${{ env.TOOL_COMMIT }}
          token: ${{ secrets.SCIM_SYNC_REPOSITORY_TOKEN || github.token }}
          path: tool
          persist-credentials: false
      # GitHub only warns of an input that an action lacks, so an old one would apply without review.
      - name: Check that scim-sync is new enough
        run: |
          if ! grep -q '^  reviewed:' tool/action.yml; then
            echo "::error::TOOL_COMMIT is older than these workflows. Pin a newer one: scim-sync init --update --dir 'users' --ref COMMIT"
            exit 1
          fi
      - name: Check out the newest main, with its history
        uses: actions/checkout@v6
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
      - name: Leave the first apply to a person
        if: steps.applied.outputs.ref == '' && github.event_name != 'workflow_dispatch'
        run: |
          echo "::error::There is no tag scim-sync/applied yet, so this run would apply everyone, and no pull request has shown that plan. Read it with scim-sync plan, then run this workflow by hand from the Actions tab."
          exit 1
      - name: Plan
        uses: ./tool
        with:
          command: plan
          since: ${{ steps.applied.outputs.ref }}
          everyone: ${{ inputs.revert-drift }}
          max-deletes: ${{ inputs.max-deletes }}
          plan-file: ${{ runner.temp }}/plan.json
          working-directory: files
          dir: "users"
          archive: ${{ env.TOOL_ARCHIVE }}
          sha256: ${{ env.TOOL_SHA256 }}
          url: ${{ env.BRAZE_URL }}
          origin: ${{ env.BRAZE_ORIGIN }}
          token: ${{ secrets.SCIM_SYNC_TOKEN }}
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
          reviewed: ${{ github.event_name != 'workflow_dispatch' }}
          journal: ${{ runner.temp }}/journal.jsonl
          result-file: ${{ runner.temp }}/result.json
          working-directory: files
          dir: "users"
          archive: ${{ env.TOOL_ARCHIVE }}
          sha256: ${{ env.TOOL_SHA256 }}
          url: ${{ env.BRAZE_URL }}
          origin: ${{ env.BRAZE_ORIGIN }}
          token: ${{ secrets.SCIM_SYNC_TOKEN }}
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
        uses: actions/upload-artifact@v6
        with:
          name: scim-sync-apply-${{ github.run_attempt }}
          path: |
            ${{ runner.temp }}/plan.json
            ${{ runner.temp }}/result.json
            ${{ runner.temp }}/journal.jsonl
