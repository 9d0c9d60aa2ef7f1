openapi: 3.0.3
info: {title: Loans, version: 1.0.0, description: 3GPP}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [brnach]
              properties:
                branch: {type: string}
                note: {type: string, maxLenght: 9}
                maxLenght: {type: string}
                tags: {type: array}
      responses: {'204': {description: Done}}
