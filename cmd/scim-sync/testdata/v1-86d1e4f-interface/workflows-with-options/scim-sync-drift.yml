# Written by scim-sync init. With --update it keeps env, runs-on and pinned actions. Fingerprint: 63f5c2abef3d14a7
# Reads every user, and keeps one issue open for as long as Braze differs from main.
name: scim-sync drift

on:
  schedule:
    - cron: "43 3 * * *"
  workflow_dispatch:

permissions: {}

# These decide where the token goes and what code sees it. Never take them from repository
# variables, which anyone with write access can change with no review.
env:
  BRAZE_URL: "https://braze.example"
  BRAZE_ORIGIN: "https://sandbox.invalid"
  TOOL_REPOSITORY: "acme/scim-sync"
  TOOL_COMMIT: "86d1e4f8146c1bbfcb1b7bcf3c83f028f00896d9"
  TOOL_ARCHIVE: "https://braze.example/scim-sync.tar.gz"
  TOOL_SHA256: "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
  ROSTER: "hr/roster.csv"
  STAFF: "hr/staff.csv"

concurrency:
  group: scim-sync-drift
  cancel-in-progress: false

jobs:
  drift:
    if: github.ref == 'refs/heads/main'
    runs-on: "fixed-ip"
    timeout-minutes: 30
    environment: braze-read
    permissions:
      contents: read
      issues: write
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
      - name: Check for drift
        uses: ./tool
        with:
          command: drift
          roster: ${{ env.ROSTER }}
          staff: ${{ env.STAFF }}
          working-directory: files
          dir: "users"
          archive: ${{ env.TOOL_ARCHIVE }}
          sha256: ${{ env.TOOL_SHA256 }}
          url: ${{ env.BRAZE_URL }}
          origin: ${{ env.BRAZE_ORIGIN }}
          token: ${{ secrets.SCIM_SYNC_TOKEN }}
