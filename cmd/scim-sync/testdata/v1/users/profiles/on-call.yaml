description: Looks into delivery problems for individual customers.
permissions:
  appGroup:
    - appGroupName: Production
      appGroupPermissions: [view_message_activity_log, view_pii]
