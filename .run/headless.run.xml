<component name="ProjectRunConfigurationManager">
  <configuration default="false" name="Nine people, no window" type="PythonConfigurationType" factoryName="Python">
    <option name="WORKING_DIRECTORY" value="$PROJECT_DIR$" />
    <option name="IS_MODULE_SDK" value="true" />
    <option name="ADD_CONTENT_ROOTS" value="true" />
    <option name="SCRIPT_NAME" value="$PROJECT_DIR$/contagion.py" />
    <option name="PARAMETERS" value="minimal.ini --seed 3 --headless" />
    <method v="2" />
  </configuration>
</component>
