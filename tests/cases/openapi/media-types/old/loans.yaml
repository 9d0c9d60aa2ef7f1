openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/xml: {schema: {type: string}}
          image/png: {}
      responses:
        '200':
          description: The loan
          content:
            application/json: {schema: {type: string}}
            text/csv: {schema: {type: string}}
