# Reads every user, and keeps one issue open for as long as Braze differs from main.
name: scim-sync drift<% .Suffix %>

on:
  schedule:
    - cron: "43 3 * * *"
  workflow_dispatch:

permissions: {}
<%- template "settings" . %>

concurrency:
  group: scim-sync-drift<% .Suffix %>
  cancel-in-progress: false

jobs:
  drift<% .Suffix %>:
    if: github.ref == 'refs/heads/main'
    runs-on: "<% .Runner %>"
    timeout-minutes: 30
    environment: braze-read<% .Suffix %>
    permissions:
      contents: read
      issues: write
    outputs:
      drifted: ${{ steps.drift.outputs.drifted }}
    steps:
<%- template "require" . %>
<%- template "checkout" . %>
<%- if .Sandbox %>
      - name: Bring the new sandbox in line with the files
        uses: ./tool
        with:
          command: apply
<%- template "braze" . %>
<%- end %>
      - name: Check for drift
        id: drift
        uses: ./tool
        with:
          command: drift
<%- range .Variables %><% if .DriftInput %>
          <% .Flag %>: ${{ env.<% .Variable %> }}
<%- end %><% end %>
<%- template "braze" . %>

  report-drift-failure<% .Suffix %>:
    needs: [drift<% .Suffix %>]
    # Drift fails the run too, but has an issue of its own.
    if: >-
      always() && github.event_name == 'schedule' && needs.drift<% .Suffix %>.result != 'success' &&
      (needs.drift<% .Suffix %>.outputs.drifted == '' || needs.drift<% .Suffix %>.outputs.drifted == '0')
<%- template "failure" . %>
