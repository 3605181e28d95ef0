userName: maya@example.com
name: {givenName: Maya, familyName: Okafor}
department: pm
profiles:
  - marketer
  - {name: on-call, expires: 2027-03-31}
permissions:
  appGroup:
    - appGroupName: Production
      team:
        - teamName: Lifecycle
          teamPermissions: [launch_campaigns, view_reports]
