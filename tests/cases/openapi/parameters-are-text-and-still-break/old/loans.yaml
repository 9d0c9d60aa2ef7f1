openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {name: page, in: query, schema: {type: string}}
        - {name: X-Title, in: header, schema: {type: string}}
        - {name: size, in: query, content: {application/json: {schema: {type: integer}}}}
      responses: {'204': {description: Done}}
