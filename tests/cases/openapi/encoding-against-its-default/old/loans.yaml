openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content:
          multipart/form-data:
            schema:
              properties: {loan: {type: object}, note: {type: object}, cover: {}}
            encoding:
              cover:
                headers: {X-Size: {required: false, schema: {type: integer}}}
      responses: {'204': {description: Done}}
