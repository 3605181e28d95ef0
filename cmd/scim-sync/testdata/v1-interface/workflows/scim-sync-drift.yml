# Reads every user, and keeps one issue open for as long as Braze differs from main.
name: scim-sync drift

on:
  schedule:
    - cron: "43 3 * * *"
  workflow_dispatch:

permissions: {}

concurrency:
  group: scim-sync-drift
  cancel-in-progress: false

jobs:
  drift:
    if: github.ref == 'refs/heads/main'
    runs-on: ${{ vars.SCIM_SYNC_RUNNER || 'ubuntu-latest' }}
    timeout-minutes: 30
    environment: braze-read
    permissions:
      contents: read
      issues: write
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
      - name: Check for drift
        uses: ./tool
        with:
          command: drift
          roster: ${{ vars.SCIM_SYNC_ROSTER }}
          working-directory: files
          dir: "users"
          url: ${{ vars.SCIM_SYNC_URL }}
          origin: ${{ vars.SCIM_SYNC_ORIGIN }}
          token: ${{ secrets.SCIM_SYNC_TOKEN }}
