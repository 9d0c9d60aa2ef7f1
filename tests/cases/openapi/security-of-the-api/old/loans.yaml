openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
security: [{key: []}, {member: [read]}]
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
    post:
      responses: {'204': {description: Done}}
components:
  securitySchemes:
    key: {type: apiKey, in: header, name: X-Key}
    member:
      type: oauth2
      flows:
        clientCredentials:
          tokenUrl: https://example.com/token
          scopes: {read: Read, write: Write}
