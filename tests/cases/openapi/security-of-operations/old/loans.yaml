openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      security: []
      responses: {'204': {description: Done}}
    post:
      security: [{member: [read]}]
      responses: {'204': {description: Done}}
    put:
      security: [{key: []}]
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
