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
    steps:
      - name: Check out scim-sync
        uses: actions/checkout@v6
        with:
          ref: refs/heads/main
          path: tool
          persist-credentials: false
      - name: Check out the newest main, with its history
        uses: actions/checkout@v6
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
        uses: ./tool
        with:
          command: drift
          working-directory: files
          dir: "examples/users"
          sandbox: ${{ runner.temp }}/sandbox.yaml
