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
