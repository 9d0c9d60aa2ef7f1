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
              loan: {contentType: application/json}
              note: {contentType: application/xml}
              cover:
                headers: {X-Size: {required: true, schema: {type: integer}}}
      responses: {'204': {description: Done}}
