userName: nina@example.com
name: {givenName: Nina, familyName: Patel}
department: marketing
permissions:
  appGroup:
    - appGroupName: Staging
      appGroupPermissions: [view_campaigns, edit_campaigns]
