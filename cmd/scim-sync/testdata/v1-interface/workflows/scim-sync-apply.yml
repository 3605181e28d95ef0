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
    runs-on: ${{ vars.SCIM_SYNC_RUNNER || 'ubuntu-latest' }}
    timeout-minutes: 60
    environment: braze-apply
    permissions:
      contents: write # to move the tag
      pull-requests: write
    steps:
      - name: Check the Braze settings
        env:
          SCIM_SYNC_URL: ${{ vars.SCIM_SYNC_URL }}
          SCIM_SYNC_ORIGIN: ${{ vars.SCIM_SYNC_ORIGIN }}
          HAS_TOKEN: ${{ secrets.SCIM_SYNC_TOKEN != '' }}
        run: |
          missing=
          [ -n "$SCIM_SYNC_URL" ] || missing="$missing the variable SCIM_SYNC_URL,"
          [ -n "$SCIM_SYNC_ORIGIN" ] || missing="$missing the variable SCIM_SYNC_ORIGIN,"
          [ "$HAS_TOKEN" = true ] || missing="$missing the secret SCIM_SYNC_TOKEN in this job's environment,"
          if [ -n "$missing" ]; then
            echo "::error::Not set:${missing%,}. See this repository's Settings."
            exit 1
          fi
      - name: Check where scim-sync comes from
        env:
          REPOSITORY: ${{ vars.SCIM_SYNC_REPOSITORY }}
          REF: ${{ vars.SCIM_SYNC_REF }}
        run: |
          if [ -z "$REPOSITORY" ] || [ -z "$REF" ]; then
            echo "::error::Set the repository variables SCIM_SYNC_REPOSITORY (owner/name of a copy of scim-sync that you trust) and SCIM_SYNC_REF (a commit in it)."
            exit 1
          fi
      - name: Check out scim-sync
        uses: actions/checkout@v6
        with:
          repository: ${{ vars.SCIM_SYNC_REPOSITORY }}
          ref: ${{ vars.SCIM_SYNC_REF }}
          token: ${{ secrets.SCIM_SYNC_REPOSITORY_TOKEN || github.token }}
          path: tool
          persist-credentials: false
      - name: Check out the newest main, with its history
        uses: actions/checkout@v6
        with:
          ref: main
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
          since: ${{ !inputs.revert-drift && steps.applied.outputs.ref || '' }}
          max-deletes: ${{ inputs.max-deletes }}
          plan-file: ${{ runner.temp }}/plan.json
          working-directory: files
          dir: "users"
          url: ${{ vars.SCIM_SYNC_URL }}
          origin: ${{ vars.SCIM_SYNC_ORIGIN }}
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
          result-file: ${{ runner.temp }}/result.json
          working-directory: files
          dir: "users"
          url: ${{ vars.SCIM_SYNC_URL }}
          origin: ${{ vars.SCIM_SYNC_ORIGIN }}
          token: ${{ secrets.SCIM_SYNC_TOKEN }}
      - name: Move the tag
        working-directory: files
        run: git push --force origin HEAD:refs/tags/scim-sync/applied
      - name: Keep the plan and the result
        if: ${{ always() && steps.saved.outputs.exists == 'true' }}
        uses: actions/upload-artifact@v4
        with:
          name: scim-sync-apply-${{ github.run_attempt }}
          path: |
            ${{ runner.temp }}/plan.json
            ${{ runner.temp }}/result.json
