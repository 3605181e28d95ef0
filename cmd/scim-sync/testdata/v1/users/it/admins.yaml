userName: breakglass@example.com
name: {givenName: Break, familyName: Glass}
department: engineering
permissions:
  companyPermissions: [admin]
---
userName: ines@example.com
name: {givenName: Inês, familyName: Carvalho}
department: engineering
permissions:
  companyPermissions: [admin]
