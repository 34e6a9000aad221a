name: FacebookAI/xlm-roberta-large
learning_rate: 2.0e-5
