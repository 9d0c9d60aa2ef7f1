openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json: {schema: {type: string}}
          image/*: {}
      responses:
        '200':
          description: The loan
          content:
            application/json: {schema: {type: string}}
