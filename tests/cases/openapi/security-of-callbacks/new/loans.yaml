openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      responses: {'204': {description: Done}}
      callbacks:
        due:
          '{$request.query.url}/due':
            post:
              security: [{description: []}]
              responses: {'204': {description: Done}}
        lost:
          '{$request.query.url}/lost':
            post:
              security: [{signature: []}]
              responses: {'204': {description: Done}}
        found:
          '{$request.query.url}/found':
            post:
              security: []
              responses: {'204': {description: Done}}
components:
  securitySchemes:
    x-key: {type: apiKey, in: header, name: X-Key}
    description: {type: http, scheme: basic}
    signature: {type: apiKey, in: header, name: X-Digest}
