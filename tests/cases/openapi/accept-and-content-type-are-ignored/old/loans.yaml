openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: Accept, in: header, required: true, schema: {type: string}}
      responses:
        '200':
          description: The loans
          headers: {Content-Type: {required: true, schema: {type: string}}}
