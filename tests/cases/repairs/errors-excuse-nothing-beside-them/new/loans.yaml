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
              required: [brnach, note]
              properties:
                branch: {type: string}
                note: {type: string, maxLenght: 9, minLength: 2}
                maxLenght: {type: string}
                maxLength: {type: string}
                tags: {type: string}
      responses: {'204': {description: Done}}
