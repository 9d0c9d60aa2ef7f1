openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                cover: {type: string, format: binary}
                scan: {type: string, format: binary}
            encoding:
              cover: {contentType: image/png}
              scan: {contentType: 'image/png'}
      responses: {'204': {description: Done}}
