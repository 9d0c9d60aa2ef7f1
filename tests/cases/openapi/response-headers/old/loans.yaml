openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      responses:
        '200':
          description: The loans
          headers:
            ETag: {required: true, schema: {type: string}}
            X-Hint: {schema: {type: string}}
            X-Total: {required: true, schema: {type: integer}}
            X-Page: {required: false, schema: {type: integer}}
