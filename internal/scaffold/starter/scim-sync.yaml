# yaml-language-server: $schema=.schema.json

# The most accounts that one run may delete.
maxDeletes: 5

# Never deleted, and never loses company admin.
# protect: [breakglass@example.com]

# Managed elsewhere: never read, written or reported.
# ignore: ["*@agency.example"]

# allowedDomains: [example.com]
# rules:
#   - name: few-admins
#     limit: {permission: admin, users: 3}
