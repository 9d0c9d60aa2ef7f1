openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      parameters:
        - {name: page, in: query, schema: {type: string}}
        - {name: tag, in: query, explode: true, schema: {type: array, items: {type: string}}}
        - {name: X-Shelf, in: header, schema: {type: array, items: {type: integer}}}
        - {name: note, in: query, content: {text/plain: {schema: {type: string}}}}
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema: {type: object, properties: {days: {type: string}}}
      responses:
        '204':
          description: Done
          headers: {X-Total: {schema: {type: integer}}}
