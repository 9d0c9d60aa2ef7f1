openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      parameters:
        - {name: page, in: query, schema: {type: integer}}
      requestBody:
        content:
          application/json:
            schema:
              properties:
                id: {type: string}
      responses: {'204': {description: Done}}
