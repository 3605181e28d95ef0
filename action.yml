name: scim-sync
description: Validate, plan, apply or check for drift in Braze dashboard users kept as code.

inputs:
  command:
    description: validate, plan, apply or drift. Without plan-file, apply does not ask.
    required: true
  dir:
    description: The directory of user, profile and settings files.
    default: users
  working-directory:
    description: Where the repository is checked out, with fetch-depth 0.
    default: .
  url:
    description: Braze's base URL, or an instance such as US-01.
  origin:
    description: The service origin configured in Braze.
  token:
    description: Braze's SCIM token.
  sandbox:
    description: A sandbox file to use in place of Braze.
  since:
    description: Read only the users whose declaration changed since this git ref.
  everyone:
    description: If true, read every user, and still make the checks against since.
  reviewed:
    description: If true, apply holds each deletion or sensitive grant that no plan comment showed.
  journal:
    description: A file to which apply appends a line, if it attempts a write.
  max-deletes:
    description: Allow this many deletions, in place of maxDeletes.
  roster:
    description: For drift, a file of addresses to check for undeclared accounts.
  staff:
    description: For drift, HR's list, to check for declared people who have left.
  plan-file:
    description: Where plan saves its plan, or what apply applies.
  result-file:
    description: Where to write the result as JSON.
  archive:
    description: The URL of a release's .tar.gz for this runner. Without it, scim-sync is built from source.
  sha256:
    description: The SHA-256 that the archive must have.
  github-token:
    description: The token for comments and issues.
    default: ${{ github.token }}

outputs:
  create:
    description: Accounts to create.
    value: ${{ steps.run.outputs.create }}
  update:
    description: Accounts to update.
    value: ${{ steps.run.outputs.update }}
  delete:
    description: Accounts to delete.
    value: ${{ steps.run.outputs.delete }}
  unchanged:
    description: Users who are as declared.
    value: ${{ steps.run.outputs.unchanged }}
  unknown:
    description: Users who could not be read.
    value: ${{ steps.run.outputs.unknown }}
  held:
    description: Changes in doubt, which are not made.
    value: ${{ steps.run.outputs.held }}
  failed:
    description: Changes that apply did not make.
    value: ${{ steps.run.outputs.failed }}
  drifted:
    description: Accounts that drift reports.
    value: ${{ steps.run.outputs.drifted }}
  errors:
    description: Errors of any kind.
    value: ${{ steps.run.outputs.errors }}
  warnings:
    description: Warnings of any kind.
    value: ${{ steps.run.outputs.warnings }}

runs:
  using: composite
  steps:
    - name: Fetch scim-sync
      id: fetch
      shell: bash
      env:
        ARCHIVE: ${{ inputs.archive }}
        SHA256: ${{ inputs.sha256 }}
      run: |
        build() {
          [ -z "$1" ] || echo "::warning::$1, so scim-sync is built from source."
          echo "build=true" >>"$GITHUB_OUTPUT"
          exit 0
        }
        [ ! -x "$RUNNER_TEMP/scim-sync" ] || exit 0 # from an earlier step of this job
        [ -n "$ARCHIVE$SHA256" ] || build ""
        if [[ -z $ARCHIVE || ! $SHA256 =~ ^[0-9a-f]{64}$ ]]; then
          echo "::error::An archive needs both its URL and its SHA-256, as 64 lower-case hex digits."
          exit 1
        fi
        cd "$(mktemp -d "$RUNNER_TEMP/archive.XXXXXX")"
        curl --disable --fail --silent --show-error --location --globoff --proto =https,http --proto-redir =https \
          --retry 2 --max-time 60 --max-filesize 200M --output archive.tar.gz --url "$ARCHIVE" ||
          build "The archive could not be fetched"
        sum=$(if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi <archive.tar.gz)
        if [ "${sum%% *}" != "$SHA256" ]; then
          echo "::error::The archive's SHA-256 is ${sum%% *}, not the pinned $SHA256. Nothing in it was run. Find out why before you change the pin."
          exit 1
        fi
        { tar -xzf archive.tar.gz --strip-components=1 && ./scim-sync --version; } ||
          build "The archive has no scim-sync that runs on this runner"
        mv scim-sync "$RUNNER_TEMP/scim-sync"
    - uses: actions/setup-go@924ae3a1cded613372ab5595356fb5720e22ba16 # v6.5.0
      if: steps.fetch.outputs.build == 'true'
      with:
        go-version-file: ${{ github.action_path }}/go.mod
        cache: false # other workflows can write to the cache, and this build gets the token
    - name: Build scim-sync
      if: steps.fetch.outputs.build == 'true'
      shell: bash
      run: GOWORK=off go build -C "$GITHUB_ACTION_PATH" -o "$RUNNER_TEMP/scim-sync" ./cmd/scim-sync
    - name: Run scim-sync
      id: run
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        COMMAND: ${{ inputs.command }}
        DIR: ${{ inputs.dir }}
        SANDBOX: ${{ inputs.sandbox }}
        SINCE: ${{ inputs.since }}
        EVERYONE: ${{ inputs.everyone }}
        REVIEWED: ${{ inputs.reviewed }}
        JOURNAL: ${{ inputs.journal }}
        MAX_DELETES: ${{ inputs.max-deletes }}
        ROSTER: ${{ inputs.roster }}
        STAFF: ${{ inputs.staff }}
        PLAN_FILE: ${{ inputs.plan-file }}
        RESULT_FILE: ${{ inputs.result-file }}
        SCIM_SYNC_URL: ${{ inputs.url }}
        SCIM_SYNC_ORIGIN: ${{ inputs.origin }}
        SCIM_SYNC_TOKEN: ${{ inputs.token }}
        GITHUB_TOKEN: ${{ inputs.github-token }}
      run: |
        args=("$COMMAND" --github "--dir=$DIR")
        [ -z "$SANDBOX" ] || args+=("--sandbox=$SANDBOX")
        [ -z "$SINCE" ] || args+=("--since=$SINCE")
        [ -z "$SINCE" ] || [ -z "$EVERYONE" ] || args+=("--everyone=$EVERYONE")
        [ -z "$REVIEWED" ] || args+=("--reviewed=$REVIEWED")
        [ -z "$JOURNAL" ] || args+=("--journal=$JOURNAL")
        [ -z "$MAX_DELETES" ] || args+=("--max-deletes=$MAX_DELETES")
        [ -z "$ROSTER" ] || args+=("--roster=$ROSTER")
        [ -z "$STAFF" ] || args+=("--staff=$STAFF")
        if [ -n "$RESULT_FILE" ]; then
          args+=(--format=json)
          exec >"$RESULT_FILE"
        fi
        case "$COMMAND:$PLAN_FILE" in
          plan:?*) args+=("--out=$PLAN_FILE") ;;
          apply:?*) args+=(-- "$PLAN_FILE") ;;
          apply:) args+=(--auto-approve) ;;
        esac
        # exec, so that a cancelled job's signal reaches scim-sync and writes in flight can finish.
        exec "$RUNNER_TEMP/scim-sync" "${args[@]}"
