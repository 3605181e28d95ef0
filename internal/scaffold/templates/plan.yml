# Braze's only token can write. With pull_request_target this workflow comes from main, and
# scim-sync from a trusted ref. The pull request's files are only read: never add a step that runs them.
name: scim-sync plan

on:
  pull_request_target:
    branches: [main]

permissions: {}

concurrency:
  group: scim-sync-plan-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  plan:
    if: github.event.pull_request.head.repo.full_name == github.repository
    runs-on: ${{ vars.SCIM_SYNC_RUNNER || 'ubuntu-latest' }}
    timeout-minutes: 20
    environment: braze-read
    permissions:
      contents: read
      pull-requests: write
    steps:
<%- template "require" . %>
<%- template "checkout" . %>
<%- template "merge" . %>
<%- template "applied" . %>
      - name: Plan
        uses: ./tool
        with:
          command: plan
          since: ${{ steps.applied.outputs.ref }}
<%- template "braze" . %>

  validate-fork:
    if: github.event.pull_request.head.repo.full_name != github.repository
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: read
    steps:
<%- template "checkout" . %>
<%- template "merge" . %>
      - name: Validate
        uses: ./tool
        with:
          command: validate
<%- template "where" . %>
