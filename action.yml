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
  max-deletes:
    description: Allow this many deletions, in place of maxDeletes.
  roster:
    description: For drift, a file of addresses to check for undeclared accounts.
  plan-file:
    description: Where plan saves its plan, or what apply applies.
  result-file:
    description: Where to write the result as JSON.
  github-token:
    description: The token for comments and the drift issue.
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
    - uses: actions/setup-go@v6
      with:
        go-version-file: ${{ github.action_path }}/go.mod
        cache: false # other workflows can write to the cache, and this build gets the token
    - name: Build scim-sync
      shell: bash
      run: |
        [ -x "$RUNNER_TEMP/scim-sync" ] ||
          GOWORK=off go build -C "$GITHUB_ACTION_PATH" -o "$RUNNER_TEMP/scim-sync" ./cmd/scim-sync
    - name: Run scim-sync
      id: run
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        COMMAND: ${{ inputs.command }}
        DIR: ${{ inputs.dir }}
        SANDBOX: ${{ inputs.sandbox }}
        SINCE: ${{ inputs.since }}
        MAX_DELETES: ${{ inputs.max-deletes }}
        ROSTER: ${{ inputs.roster }}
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
        [ -z "$MAX_DELETES" ] || args+=("--max-deletes=$MAX_DELETES")
        [ -z "$ROSTER" ] || args+=("--roster=$ROSTER")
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
