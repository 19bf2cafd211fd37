<component name="ProjectRunConfigurationManager">
  <configuration default="false" name="10,000 people" type="PythonConfigurationType" factoryName="Python">
    <option name="WORKING_DIRECTORY" value="$PROJECT_DIR$" />
    <option name="IS_MODULE_SDK" value="true" />
    <option name="ADD_CONTENT_ROOTS" value="true" />
    <option name="SCRIPT_NAME" value="$PROJECT_DIR$/contagion.py" />
    <option name="PARAMETERS" value="--seed 1" />
    <method v="2" />
  </configuration>
</component>
