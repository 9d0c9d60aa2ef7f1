openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      responses:
        '200':
          description: The loans
          headers:
            X-Branch: {required: true, schema: {type: string}}
            X-Total: {required: false, schema: {type: integer}}
            X-Page: {required: true, schema: {type: integer}}
