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
      - name: Check out scim-sync
        uses: actions/checkout@v6
        with:
          ref: main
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
          result-file: ${{ runner.temp }}/result.json
          working-directory: files
          dir: "examples/users"
          sandbox: ${{ runner.temp }}/sandbox.yaml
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
