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
    runs-on: "ubuntu-latest"
    timeout-minutes: 30
    environment: braze-read
    permissions:
      contents: read
      issues: write
    outputs:
      drifted: ${{ steps.drift.outputs.drifted }}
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
      - name: Bring the new sandbox in line with the files
        uses: ./tool
        with:
          command: apply
          working-directory: files
          dir: "examples/users"
          sandbox: ${{ runner.temp }}/sandbox.yaml
      - name: Check for drift
        id: drift
        uses: ./tool
        with:
          command: drift
          working-directory: files
          dir: "examples/users"
          sandbox: ${{ runner.temp }}/sandbox.yaml

  report-drift-failure:
    needs: [drift]
    # Drift fails the run too, but has an issue of its own.
    if: >-
      always() && github.event_name == 'schedule' && needs.drift.result != 'success' &&
      (needs.drift.outputs.drifted == '' || needs.drift.outputs.drifted == '0')
    runs-on: "ubuntu-latest"
    timeout-minutes: 5
    permissions:
      issues: write
    steps:
      # scim-sync may never have started, so this does without it. It closes the issue when it next works.
      - name: Open an issue, unless one is open
        env:
          GITHUB_TOKEN: ${{ github.token }}
          MARKER: "scim-sync:drift-failure dir=examples%2Fusers"
          TITLE: The scheduled scim-sync drift is failing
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
