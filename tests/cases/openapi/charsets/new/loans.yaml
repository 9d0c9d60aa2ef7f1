openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content:
          text/csv; charset=utf-16: {}
          text/html: {}
          text/plain; charset="utf-8": {}
      responses:
        '200':
          description: The loan
          content:
            application/json; charset=utf-16: {}
