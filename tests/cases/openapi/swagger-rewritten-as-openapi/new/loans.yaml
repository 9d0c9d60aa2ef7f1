openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
servers: [{url: /loans/v1}]
security: [{login: []}]
paths:
  /loans:
    post:
      parameters:
        - {name: ids, in: query, explode: false, schema: {type: array, items: {type: integer}}}
      requestBody:
        content:
          multipart/form-data:
            schema:
              type: object
              required: [isbn]
              properties:
                isbn: {type: string}
                days: {type: integer}
                cover: {type: string, format: binary}
      responses:
        '200': {description: The loan, content: {application/json: {schema: {type: string}}}}
components: {securitySchemes: {login: {type: http, scheme: basic}}}
