# An imitation of a Braze company, kept by scim-sync --sandbox. Edit it to act as someone
# in the dashboard; delete it to start again.
extraPermissions:
- edit_banner_templates
formatVersion: 1
permissionSets:
- appGroupPermissionSetId: dfa385109bc38
  appGroupPermissionSetName: Analyst
  permissions:
  - view_campaigns
  - view_canvases
  - view_segments
  - edit_reports
  - export_user_data
roles:
- appGroup:
  - appGroupName: Production
    appGroupPermissions:
    - view_user_profile
    - view_pii
    - view_message_activity_log
  roleId: 23125dad23dfaae7
  roleName: Support
workspaces:
- appGroupId: 5f1c0a77e3b94d20a1c
  appGroupName: Production
  team:
  - teamId: 63b7f0c2d41a
    teamName: Lifecycle
  - teamId: 63b7f0c2d41b
    teamName: Growth
- appGroupId: 241adcd25789fabcded
  appGroupName: Staging
users:
- createdAt: 2024 Jan 8, 9:00 AM
  department: engineering
  id: 0b6e51c4-7d2a90f3-c1885e20-4fa3d911
  lastSignInAt: N/A
  name:
    familyName: Glass
    givenName: Break
  permissions:
    companyPermissions:
    - admin
  userName: breakglass@example.com
- createdAt: 2024 Jan 8, 9:12 AM
  department: engineering
  id: 1c7f62d5-8e3ba104-d2996f31-50b4ea22
  lastSignInAt: 2026 Dec 14, 8:41 AM
  name:
    familyName: Carvalho
    givenName: Inês
  permissions:
    companyPermissions:
    - admin
  userName: ines@example.com
- createdAt: 2024 Nov 11, 4:20 PM
  department: marketing
  id: 2d8073e6-9f4cb215-e3aa7042-61c5fb33
  lastSignInAt: 2026 Dec 17, 2:05 PM
  name:
    familyName: Okafor
    givenName: Maya
  permissions:
    appGroup:
    - appGroupName: Production
      appGroupPermissions:
      - view_campaigns
      - edit_campaigns
      - view_canvases
      - edit_canvases
      - view_segments
      - archive_segments
      team:
      - teamName: Lifecycle
        teamPermissions:
        - launch_campaigns
    - appGroupName: Staging
      appGroupPermissions:
      - view_campaigns
      - edit_campaigns
      - launch_campaigns
      - edit_banner_templates
  userName: maya@example.com
- createdAt: 2025 Feb 3, 10:30 AM
  department: marketing
  id: 3e9184f7-a05dc326-f4bb8153-72d60c44
  lastSignInAt: 2026 Dec 18, 11:15 AM
  name:
    familyName: Haddad
    givenName: Omar
  permissions:
    appGroup:
    - appGroupName: Production
      appGroupPermissions:
      - view_campaigns
      - view_canvases
      - approve_deny_campaigns
      - approve_deny_canvases
      - launch_campaigns
  userName: omar@example.com
- createdAt: 2025 May 19, 1:45 PM
  department: bi
  id: 4fa29508-b16ed437-05cc9264-83e71d55
  lastSignInAt: 2026 Jul 30, 5:58 PM
  name:
    familyName: Wei
    givenName: Li
  permissions:
    appGroup:
    - appGroupName: Staging
      appGroupPermissionSets:
      - appGroupPermissionSetName: Analyst
    roles:
    - roleName: Support
  userName: li@example.com
- createdAt: 2024 Mar 4, 3:10 PM
  department: finance
  id: 50b3a619-c27fe548-16dda375-94f82e66
  lastSignInAt: 2026 Oct 2, 9:27 AM
  name:
    familyName: Berg
    givenName: Tom
  permissions:
    appGroup:
    - appGroupName: Production
      appGroupPermissions:
      - view_campaigns
      - export_user_data
  userName: tom@example.com
- createdAt: 2026 Sep 7, 9:30 AM
  department: agency
  id: 72d5c83b-e491076a-38ffc597-b61a4088
  lastSignInAt: 2026 Dec 9, 3:22 PM
  name:
    familyName: Lindqvist
    givenName: Jo
  permissions:
    appGroup:
    - appGroupName: Production
      appGroupPermissions:
      - view_campaigns
      - edit_campaigns
      - view_canvases
      - edit_canvases
      - view_segments
    - appGroupName: Staging
      appGroupPermissions:
      - view_campaigns
      - edit_campaigns
      - launch_campaigns
      - edit_banner_templates
  userName: jo@agency.example
- createdAt: 2025 Sep 1, 8:00 AM
  department: pm
  id: 61c4b72a-d380f659-27eeb486-a5093f77
  lastSignInAt: 2026 Mar 12, 4:44 PM
  name:
    familyName: Martin
    givenName: Zoë
  permissions:
    appGroup:
    - appGroupName: Production
      appGroupPermissions:
      - view_campaigns
      - view_pii
  userName: zoe@example.com
quota: 100
otherCompanies: [taken@example.com]
behaviour: {expandLegacy: true, rejectLegacy: false, putKeepsOmitted: true, createAsAdmin: true, caseSensitiveSearch: true, lowercaseAddresses: true,
  defaultWorkspaceGrants: [view_tags], repeatSetPermissions: true, shuffleLists: true, emptyLists: missing, noRateLimitHeaders: true,
  unknownKeys: true, olderReplies: true, dropPermissions: [publish_cards]}
faults:
- {kind: status, method: PUT, userName: maya@example.com, skip: 5, times: 1, status: 503, retryAfter: 1, afterWrite: true}
