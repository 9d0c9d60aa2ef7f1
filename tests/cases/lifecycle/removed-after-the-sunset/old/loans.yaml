openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      parameters:
        - {name: sort, in: query, x-sunset: '2025-01-31T12:00:00Z', schema: {type: string}}
        - {name: page, in: query, schema: {type: integer}}
      requestBody:
        content:
          application/json:
            schema:
              properties:
                id: {type: string}
                note: {type: string, x-sunset: 2025-01-31}
      responses: {'204': {description: Done}}
  /fines:
    get: {x-sunset: 2025-06-14, responses: {'204': {description: Done}}}
