# yaml-language-server: $schema=.schema.json
# An example. Delete it before you connect to Braze, or apply will create this account.
userName: alex@example.com
name: {givenName: Alex, familyName: Example}
department: marketing
profiles: [viewer]
