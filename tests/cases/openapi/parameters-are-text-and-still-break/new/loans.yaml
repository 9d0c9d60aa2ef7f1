openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: page, in: query, schema: {type: integer}}
        - {name: X-Title, in: header, schema: {type: array, items: {type: string}}}
        - {name: size, in: query, content: {application/json: {schema: {type: string}}}}
      responses: {'204': {description: Done}}
