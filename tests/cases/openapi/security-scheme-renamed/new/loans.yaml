openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
security: [{reader: [read]}]
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
components:
  securitySchemes:
    reader:
      type: oauth2
      flows:
        clientCredentials:
          tokenUrl: https://login.example.org/token
          scopes: {read: Read}
