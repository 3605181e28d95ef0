# Braze's only token can write. With pull_request_target this workflow comes from main, and
# scim-sync from a pinned commit. The pull request's files are only read: never add a step that runs them.
name: scim-sync plan<% .Suffix %>

on:
  pull_request_target:
    branches: [main]
    # A change of base branch is an edit. Other edits plan too, since a skipped check would hide a failed one.
    types: [opened, synchronize, reopened, edited]
  merge_group:
    branches: [main]

permissions: {}
<%- template "settings" . %>

concurrency:
  group: scim-sync-plan<% .Suffix %>-${{ github.event.pull_request.number || github.sha }}
  cancel-in-progress: true

jobs:
  preview<% .Suffix %>:
    # After the merge, the comment is the record of what reviewers saw.
    if: github.event.pull_request.state == 'open' && github.event.pull_request.head.repo.full_name == github.repository
    runs-on: "<% .Runner %>"
    timeout-minutes: 20
    environment: braze-read<% .Suffix %>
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

  validate-fork<% .Suffix %>:
    if: github.event.pull_request.state == 'open' && github.event.pull_request.head.repo.full_name != github.repository
    runs-on: "<% .Runner %>"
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

  # A merge queue runs the queued copy of this file, so this job has no environment and no Braze token.
  validate-queue<% .Suffix %>:
    if: github.event_name == 'merge_group'
    runs-on: "<% .Runner %>"
    timeout-minutes: 10
    permissions:
      contents: read
    steps:
<%- template "tool" . %>
      - name: Check out the queued changes
        uses: actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0
        with:
          ref: ${{ github.sha }}
          path: files
          persist-credentials: false
      - name: Validate
        uses: ./tool
        with:
          command: validate
<%- template "where" . %>

  # The check to require. Only one of the jobs above runs, and GitHub counts a skipped job as passed.
  plan<% .Suffix %>:
    needs: [preview<% .Suffix %>, validate-fork<% .Suffix %>, validate-queue<% .Suffix %>]
    if: always() && github.event.pull_request.state != 'closed'
    runs-on: "<% .Runner %>"
    timeout-minutes: 5
    steps:
      - name: Fail unless the files passed
        if: >-
          needs.preview<% .Suffix %>.result != 'success' &&
          needs.validate-fork<% .Suffix %>.result != 'success' &&
          needs.validate-queue<% .Suffix %>.result != 'success'
        run: |
          echo "::error::The plan or the validation did not pass. See the other jobs of this run."
          exit 1
