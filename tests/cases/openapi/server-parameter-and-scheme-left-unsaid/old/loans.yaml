openapi: 3.0.3
info: {title: Loans}
servers: [{url: /loans/v1}]
paths:
  /loans/{id}:
    get:
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      security: [{key: []}]
      responses: {'204': {description: Done}}
components:
  securitySchemes: {key: {type: apiKey, in: header, name: X-Key}}
