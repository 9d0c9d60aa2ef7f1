openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
servers: [{url: 'https://example.com/loans/v1'}]
paths:
  /loans/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: string}}]
    put:
      parameters:
        - {name: X-Branch, in: header, required: true, schema: {type: string}}
      requestBody:
        content:
          application/json: {schema: {type: string}}
      callbacks:
        due:
          '{$request.query.url}':
            post:
              responses: {'204': {description: Done}}
      responses: {'204': {description: Done}}
