userName: li@example.com
name: {givenName: Li, familyName: Wei}
department: bi
permissions:
  roles:
    - roleName: Support
  appGroup:
    - appGroupName: Staging
      appGroupPermissionSets:
        - appGroupPermissionSetId: dfa385109bc38   # the ID decides; the name is for the reader
          appGroupPermissionSetName: Analyst
