# Written by scim-sync init. With --update it keeps env, runs-on and pinned actions. Fingerprint: 60bb65873efdb22d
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

# These decide where the token goes and what code sees it. Never take them from repository
# variables, which anyone with write access can change with no review.
env:
  BRAZE_URL: ""
  BRAZE_ORIGIN: ""
  TOOL_REPOSITORY: ""
  TOOL_COMMIT: ""
  TOOL_ARCHIVE: ""
  TOOL_SHA256: ""

concurrency:
  group: scim-sync-plan-${{ github.event.pull_request.number || github.sha }}
  cancel-in-progress: true

jobs:
  plan:
    # After the merge, the comment is the record of what reviewers saw.
    if: github.event.pull_request.state == 'open' && github.event.pull_request.head.repo.full_name == github.repository
    runs-on: "ubuntu-latest"
    timeout-minutes: 20
    environment: braze-read
    permissions:
      contents: read
      pull-requests: write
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
          archive: ${{ env.TOOL_ARCHIVE }}
          sha256: ${{ env.TOOL_SHA256 }}
          url: ${{ env.BRAZE_URL }}
          origin: ${{ env.BRAZE_ORIGIN }}
          token: ${{ secrets.SCIM_SYNC_TOKEN }}

  validate-fork:
    if: github.event.pull_request.state == 'open' && github.event.pull_request.head.repo.full_name != github.repository
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: read
    steps:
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
          archive: ${{ env.TOOL_ARCHIVE }}
          sha256: ${{ env.TOOL_SHA256 }}

  # A merge queue runs the queued copy of this file, so this job has no environment and no Braze token.
  validate-queue:
    if: github.event_name == 'merge_group'
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: read
    steps:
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
      - name: Check out the queued changes
        uses: actions/checkout@v6
        with:
          ref: ${{ github.sha }}
          path: files
          persist-credentials: false
      - name: Validate
        uses: ./tool
        with:
          command: validate
          working-directory: files
          dir: "users"
          archive: ${{ env.TOOL_ARCHIVE }}
          sha256: ${{ env.TOOL_SHA256 }}
