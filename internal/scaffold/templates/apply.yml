# Applies everything since the tag scim-sync/applied<% .Suffix %>, and moves the tag only after full success,
# so a failed or skipped run is made up by the next. It always takes the newest main, so
# re-running an old run never applies an old commit.
name: scim-sync apply<% .Suffix %>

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
<%- template "settings" . %>

concurrency:
  group: scim-sync-apply<% .Suffix %>
  cancel-in-progress: false

jobs:
  apply<% .Suffix %>:
    if: github.ref == 'refs/heads/main'
    runs-on: "<% .Runner %>"
    timeout-minutes: 60
    environment: braze-apply<% .Suffix %>
    permissions:
      contents: write # for the tag and the journal
      issues: write # to report a scheduled run that fails
      pull-requests: write
    steps:
<%- template "require" . %>
<%- template "checkout" . %>
<%- template "applied" . %>
<%- if not .Sandbox %>
      # A run by hand skips the check for review, so it must not reach what its starter never saw.
      - name: Check that a run by hand is fresh
        if: github.event_name == 'workflow_dispatch'
        working-directory: files
        run: |
          if [ "$GITHUB_RUN_ATTEMPT" != 1 ] || [ "$(git rev-parse HEAD)" != "$GITHUB_SHA" ]; then
            echo "::error::A run by hand counts once, for main as it was then. This is a re-run, or main has moved, so nothing was applied. Read the plan, then start a new run from the Actions tab."
            exit 1
          fi
      - name: Leave the first apply to a person
        if: steps.applied.outputs.ref == '' && github.event_name != 'workflow_dispatch'
        run: |
          echo "::error::There is no tag scim-sync/applied<% .Suffix %> yet, so this run would apply everyone, and no pull request has shown that plan. Read it with scim-sync plan, then run this workflow by hand from the Actions tab."
          exit 1
<%- end %>
      - name: Plan
        uses: ./tool
        with:
          command: plan
          since: ${{ steps.applied.outputs.ref }}
          everyone: ${{ inputs.revert-drift }}
          max-deletes: ${{ inputs.max-deletes }}
          plan-file: ${{ runner.temp }}/plan.json
<%- template "braze" . %>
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
<%- if not .Sandbox %>
          reviewed: ${{ github.event_name != 'workflow_dispatch' }}
<%- end %>
          journal: ${{ runner.temp }}/journal.jsonl
          result-file: ${{ runner.temp }}/result.json
<%- template "braze" . %>
<%- template "journal" . %>
      - name: Move the tag
        working-directory: files
        run: git push --force origin HEAD:refs/tags/scim-sync/applied<% .Suffix %>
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

  report-apply-failure<% .Suffix %>:
    needs: [apply<% .Suffix %>]
    if: always() && github.event_name == 'schedule' && needs.apply<% .Suffix %>.result != 'success'
<%- template "failure" . %>
