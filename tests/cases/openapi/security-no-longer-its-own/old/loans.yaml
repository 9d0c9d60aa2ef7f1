openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
security: [{key: []}]
paths:
  /loans:
    get:
      security: []
      responses: {'204': {description: Done}}
components:
  securitySchemes:
    key: {type: apiKey, in: query, name: key}
