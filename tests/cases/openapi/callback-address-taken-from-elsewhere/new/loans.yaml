openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content: {application/json: {schema: {properties: {dueUri: {}, lostUri: {}}}}}
      responses: {'204': {description: Done}}
      callbacks:
        due:
          '{$request.body#/lostUri}':
            post:
              responses: {'204': {description: Done}}
        lost:
          '{$request.body#/lostUri}':
            put:
              responses: {'204': {description: Done}}
