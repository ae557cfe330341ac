# The bands that these recipes use are those of mersi-2.
sensor_name: FY-mersi-2/FY-mersi-3
