openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      responses:
        '200':
          description: The count
          content: {application/json: {schema: {type: integer, maximum: 9}}}
