openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: content-type, in: header, required: true, schema: {type: string}}
      responses:
        '200':
          description: The loans
