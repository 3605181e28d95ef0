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
          dir: "users"
          url: ${{ vars.SCIM_SYNC_URL }}
          origin: ${{ vars.SCIM_SYNC_ORIGIN }}
          token: ${{ secrets.SCIM_SYNC_TOKEN }}

  validate-fork:
    if: github.event.pull_request.head.repo.full_name != github.repository
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: read
    steps:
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
          dir: "users"
