openapi: 3.0.3
info: {title: Loans}
paths:
  /loans/{id}:
    get:
      security: [{key: []}]
      responses: {'204': {description: Done}}
