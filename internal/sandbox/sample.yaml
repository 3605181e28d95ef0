# The company that a new sandbox starts as. It differs from examples/users by a create, an update and a delete.
formatVersion: 1
extraPermissions: [edit_banner_templates]
workspaces:
  - appGroupName: Production
    appGroupId: 5f1c0a77e3b94d20a1c
    team:
      - {teamName: Lifecycle, teamId: 63b7f0c2d41a}
      - {teamName: Growth, teamId: 63b7f0c2d41b}
  - appGroupName: Staging
    appGroupId: 241adcd25789fabcded
permissionSets:
  - appGroupPermissionSetName: Analyst
    appGroupPermissionSetId: dfa385109bc38
    permissions: [view_campaigns, view_canvases, view_segments, edit_reports, export_user_data]
roles:
  - roleName: Support
    roleId: 23125dad23dfaae7
    appGroup:
      - appGroupName: Production
        appGroupPermissions: [view_user_profile, view_pii, view_message_activity_log]
users:
  - id: 0b6e51c4-7d2a90f3-c1885e20-4fa3d911
    userName: breakglass@example.com
    name: {givenName: Break, familyName: Glass}
    department: engineering
    createdAt: 2024 Jan 8, 9:00 AM
    lastSignInAt: N/A
    permissions:
      companyPermissions: [admin]
  - id: 1c7f62d5-8e3ba104-d2996f31-50b4ea22
    userName: ines@example.com
    name: {givenName: Inês, familyName: Carvalho}
    department: engineering
    createdAt: 2024 Jan 8, 9:12 AM
    lastSignInAt: 2026 Dec 14, 8:41 AM
    permissions:
      companyPermissions: [admin]
  - id: 2d8073e6-9f4cb215-e3aa7042-61c5fb33
    userName: maya@example.com
    name: {givenName: Maya, familyName: Okafor}
    department: marketing
    createdAt: 2024 Nov 11, 4:20 PM
    lastSignInAt: 2026 Dec 17, 2:05 PM
    permissions:
      appGroup:
        - appGroupName: Production
          appGroupPermissions: [view_campaigns, edit_campaigns, view_canvases, edit_canvases, view_segments, archive_segments]
          team:
            - {teamName: Lifecycle, teamPermissions: [launch_campaigns]}
        - appGroupName: Staging
          appGroupPermissions: [view_campaigns, edit_campaigns, launch_campaigns, edit_banner_templates]
  - id: 3e9184f7-a05dc326-f4bb8153-72d60c44
    userName: omar@example.com
    name: {givenName: Omar, familyName: Haddad}
    department: marketing
    createdAt: 2025 Feb 3, 10:30 AM
    lastSignInAt: 2026 Dec 18, 11:15 AM
    permissions:
      appGroup:
        - appGroupName: Production
          appGroupPermissions: [view_campaigns, view_canvases, approve_deny_campaigns, approve_deny_canvases, launch_campaigns]
  - id: 4fa29508-b16ed437-05cc9264-83e71d55
    userName: li@example.com
    name: {givenName: Li, familyName: Wei}
    department: bi
    createdAt: 2025 May 19, 1:45 PM
    lastSignInAt: 2026 Jul 30, 5:58 PM
    permissions:
      roles:
        - roleName: Support
      appGroup:
        - appGroupName: Staging
          appGroupPermissionSets:
            - appGroupPermissionSetName: Analyst
  - id: 50b3a619-c27fe548-16dda375-94f82e66
    userName: tom@example.com
    name: {givenName: Tom, familyName: Berg}
    department: finance
    createdAt: 2024 Mar 4, 3:10 PM
    lastSignInAt: 2026 Oct 2, 9:27 AM
    permissions:
      appGroup:
        - appGroupName: Production
          appGroupPermissions: [view_campaigns, export_user_data]
  - id: 72d5c83b-e491076a-38ffc597-b61a4088
    userName: jo@agency.example
    name: {givenName: Jo, familyName: Lindqvist}
    department: agency
    createdAt: 2026 Sep 7, 9:30 AM
    lastSignInAt: 2026 Dec 9, 3:22 PM
    permissions:
      appGroup:
        - appGroupName: Production
          appGroupPermissions: [view_campaigns, edit_campaigns, view_canvases, edit_canvases, view_segments]
        - appGroupName: Staging
          appGroupPermissions: [view_campaigns, edit_campaigns, launch_campaigns, edit_banner_templates]
  # No example file declares this account, so only a roster reveals it.
  - id: 61c4b72a-d380f659-27eeb486-a5093f77
    userName: zoe@example.com
    name: {givenName: Zoë, familyName: Martin}
    department: pm
    createdAt: 2025 Sep 1, 8:00 AM
    lastSignInAt: 2026 Mar 12, 4:44 PM
    permissions:
      appGroup:
        - appGroupName: Production
          appGroupPermissions: [view_campaigns, view_pii]
