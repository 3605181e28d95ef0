userName: li@example.com
name: {givenName: Li, familyName: Wei}
department: bi
permissions:
  roles:
    - roleName: Support
  appGroup:
    - appGroupId: 241adcd25789fabcded   # the ID decides; the name is for the reader
      appGroupName: Staging
      appGroupPermissionSets:
        - appGroupPermissionSetName: Analyst
