document.getElementById("studio")!.textContent = "The API is at /graphql.";
