openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
security: [{member: [read]}]
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
components:
  securitySchemes:
    member:
      type: oauth2
      flows:
        clientCredentials:
          tokenUrl: https://example.com/token
          scopes: {read: Read}
