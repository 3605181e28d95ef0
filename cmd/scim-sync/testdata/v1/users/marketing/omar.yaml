userName: omar@example.com
name: {givenName: Omar, familyName: Haddad}
department: marketing
profiles: [approver]
