"""The rules of the assignment. Each is a short function that yields what it finds wrong.

A rule's parameter, `bench`, is the ModelUnderTest: the test bench that holds the student's model.
"""
