# Braze's only token can write. With pull_request_target this workflow comes from main, and
# scim-sync from a pinned commit. The pull request's files are only read: never add a step that runs them.
name: scim-sync plan

on:
  pull_request_target:
    branches: [main]
    # A change of base branch is an edit. Other edits plan too, since a skipped check would hide a failed one.
    types: [opened, synchronize, reopened, edited]
  merge_group:
    branches: [main]

permissions: {}

concurrency:
  group: scim-sync-plan-${{ github.event.pull_request.number || github.sha }}
  cancel-in-progress: true

jobs:
  preview:
    # After the merge, the comment is the record of what reviewers saw.
    if: github.event.pull_request.state == 'open' && github.event.pull_request.head.repo.full_name == github.repository
    runs-on: "ubuntu-latest"
    timeout-minutes: 20
    environment: braze-read
    permissions:
      contents: read
      pull-requests: write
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
      - name: Merge the pull request, as data
        working-directory: files
        env:
          NUMBER: ${{ github.event.pull_request.number }}
          HEAD_SHA: ${{ github.event.pull_request.head.sha }}
          GIT_LFS_SKIP_SMUDGE: "1"
        run: |
          git fetch --no-tags --no-recurse-submodules origin "refs/pull/$NUMBER/head"
          # A conflict is left for scim-sync to report.
          git -c user.name=scim-sync -c user.email=scim-sync@invalid merge --no-ff --no-commit "$HEAD_SHA" >/dev/null ||
            [ -n "$(git ls-files --unmerged)" ]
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
          since: ${{ steps.applied.outputs.ref }}
          working-directory: files
          dir: "examples/users"
          sandbox: ${{ runner.temp }}/sandbox.yaml

  validate-fork:
    if: github.event.pull_request.state == 'open' && github.event.pull_request.head.repo.full_name != github.repository
    runs-on: "ubuntu-latest"
    timeout-minutes: 10
    permissions:
      contents: read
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
      - name: Merge the pull request, as data
        working-directory: files
        env:
          NUMBER: ${{ github.event.pull_request.number }}
          HEAD_SHA: ${{ github.event.pull_request.head.sha }}
          GIT_LFS_SKIP_SMUDGE: "1"
        run: |
          git fetch --no-tags --no-recurse-submodules origin "refs/pull/$NUMBER/head"
          # A conflict is left for scim-sync to report.
          git -c user.name=scim-sync -c user.email=scim-sync@invalid merge --no-ff --no-commit "$HEAD_SHA" >/dev/null ||
            [ -n "$(git ls-files --unmerged)" ]
      - name: Validate
        uses: ./tool
        with:
          command: validate
          working-directory: files
          dir: "examples/users"

  # A merge queue runs the queued copy of this file, so this job has no environment and no Braze token.
  validate-queue:
    if: github.event_name == 'merge_group'
    runs-on: "ubuntu-latest"
    timeout-minutes: 10
    permissions:
      contents: read
    steps:
      - name: Check out scim-sync
        uses: actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0
        with:
          ref: refs/heads/main
          path: tool
          persist-credentials: false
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
          working-directory: files
          dir: "examples/users"

  # The check to require. Only one of the jobs above runs, and GitHub counts a skipped job as passed.
  plan:
    needs: [preview, validate-fork, validate-queue]
    if: always() && github.event.pull_request.state != 'closed'
    runs-on: "ubuntu-latest"
    timeout-minutes: 5
    steps:
      - name: Fail unless the files passed
        if: >-
          needs.preview.result != 'success' &&
          needs.validate-fork.result != 'success' &&
          needs.validate-queue.result != 'success'
        run: |
          echo "::error::The plan or the validation did not pass. See the other jobs of this run."
          exit 1
