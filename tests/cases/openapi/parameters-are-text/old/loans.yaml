openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      parameters:
        - {name: page, in: query, schema: {type: integer}}
        - {name: tag, in: query, schema: {type: string}}
        - {name: X-Shelf, in: header, schema: {type: integer}}
        - {name: note, in: query, schema: {type: string}}
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema: {type: object, properties: {days: {type: integer}}}
      responses:
        '204':
          description: Done
          headers: {X-Total: {schema: {type: string}}}
