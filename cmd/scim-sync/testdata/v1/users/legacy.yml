userName: legacy@example.com
name: {givenName: Lee, familyName: No}
department: PM
permissions:
  roles: [{roleName: Support, expires: 2027-02-01}]
  appGroup:
    - appGroupName: Staging
      appGroupPermissions: [manage_tags, edit_segments]
      expires: 31 March 2027
